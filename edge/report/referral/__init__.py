"""The report that travels: stretches are kept as a screening runs, then drawn and written up."""
