"""`eegscreen check`: the electrodes, before a recording."""

import json
from dataclasses import asdict

import click

from edge.acquisition import contact
from edge.acquisition.amplifier import Amplifier, connect
from edge.cli.live import gain_option, montage_option, port_option
from edge.cli.stopping import interruptible

_COLOURS = {"good": "green", "poor": "yellow", "off": "red"}


@click.command("check", epilog="Example: eegscreen check --port auto --montage temporal8")
@port_option(required=True)
@montage_option
@gain_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(port: str, montage: str | None, gain: int, as_json: bool) -> None:
    """Show each electrode as good, poor or off.

    To measure impedance, a current of 6 nA passes through each electrode in turn.
    """
    with interruptible(), connect(port, montage=montage, gain=gain) as amplifier:
        if as_json:
            electrodes = [asdict(each) for each in contact.check(amplifier)]
            click.echo(json.dumps({"montage": amplifier.montage, "electrodes": electrodes}))
        else:
            show_check(amplifier, err=False)


def show_check(amplifier: Amplifier, *, err: bool) -> list[contact.Contact]:
    """Check the electrodes, printing each as it is measured and then what to do."""
    click.echo(f"Montage: {amplifier.montage}\n", err=err)
    click.echo(f"Input  {'Electrode':<43} State  Impedance   Mains", err=err)
    contacts = []
    for each in contact.check(amplifier):
        click.echo(_row(each), err=err)
        contacts.append(each)
    click.echo("\n" + "\n".join(_summary(contacts)), err=err)
    return contacts


def _row(each: contact.Contact) -> str:
    state = click.style(f"{each.state:<5}", fg=_COLOURS[each.state], bold=each.state != "good")
    ohms = "-" if each.impedance_ohms is None else f"{each.impedance_ohms / 1000:.0f} kohm"
    mains = "-" if each.mains_uv is None else f"{each.mains_uv:.0f} uV"
    return f"{each.input:>5}  {each.name:<4} {each.position:<38} {state} {ohms:>10} {mains:>7}"


def _summary(contacts: list[contact.Contact]) -> list[str]:
    names_by_advice: dict[str, list[str]] = {}
    for each in contacts:
        if each.advice:
            names_by_advice.setdefault(each.advice, []).append(each.name)
    lines = [f"{', '.join(names)}: {advice}" for advice, names in names_by_advice.items()]
    if all(each.advice for each in contacts):
        lines.insert(0, "No electrode is good. Check the two ear clips first: all depend on them.")
    return lines or ["Every electrode is good. You can start the recording."]
