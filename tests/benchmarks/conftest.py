def pytest_terminal_summary(terminalreporter, config):
    """pytest-benchmark prints only times, and some benchmarks measure memory or a rate."""
    for benchmark in config._benchmarksession.benchmarks:
        if benchmark.extra_info:
            figures = ", ".join(f"{name} {value}" for name, value in benchmark.extra_info.items())
            terminalreporter.write_line(f"{benchmark.name}: {figures}")
