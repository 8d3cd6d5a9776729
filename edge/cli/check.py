"""`eegscreen check`: the electrodes, before a recording."""

import json
from dataclasses import asdict

import click

from edge.acquisition import contact
from edge.acquisition.amplifier import Amplifier, connect
from edge.cli.language import language_option
from edge.cli.live import gain_option, montage_option, port_option
from edge.cli.stopping import interruptible
from edge.cli.working import json_option
from edge.electrodes import describe_montage
from edge.language import N_, _
from edge.wording import about, printable

# Translators: the contact of an electrode, in a word of 8 letters at most.
_STATES = {N_("good"): "green", N_("poor"): "yellow", N_("off"): "red"}


@click.command("check", epilog="Example: eegscreen check --port auto --montage temporal8")
@port_option(required=True)
@montage_option
@gain_option
@language_option
@json_option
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
    click.echo(about(_("Montage"), printable(describe_montage(amplifier.montage))) + "\n", err=err)
    state = _state_cell(_("State"))
    click.echo(_columns(_("Input"), _("Electrode"), state, _("Impedance"), _("Mains")), err=err)
    contacts = []
    for each in contact.check(amplifier):
        click.echo(_row(each), err=err)
        contacts.append(each)
    click.echo("\n" + "\n".join(_summary(contacts)), err=err)
    return contacts


def _row(each: contact.Contact) -> str:
    state = click.style(
        _state_cell(_(each.state)), fg=_STATES[each.state], bold=each.state != "good"
    )
    ohms = "-" if each.impedance_ohms is None else f"{each.impedance_ohms / 1000:.0f} kohm"
    mains = "-" if each.mains_uv is None else f"{each.mains_uv:.0f} uV"
    return _columns(str(each.input), f"{each.name:<4} {each.position}", state, ohms, mains)


def _state_cell(word: str) -> str:
    """Padded before it is coloured, since a colour's codes have a length but no width."""
    return word.ljust(max(len(_(each)) for each in ("State", *_STATES)))


def _columns(number: str, electrode: str, state: str, impedance: str, mains: str) -> str:
    return f"{number:>{len(_('Input'))}}  {electrode:<43} {state} {impedance:>10} {mains:>7}"


def _summary(contacts: list[contact.Contact]) -> list[str]:
    names_by_advice: dict[str, list[str]] = {}
    for each in contacts:
        if each.advice:
            names_by_advice.setdefault(each.advice, []).append(each.name)
    lines = [about(", ".join(names), advice) for advice, names in names_by_advice.items()]
    if all(each.advice for each in contacts):
        lines.insert(
            0, _("No electrode is good. Check the two ear clips first: all depend on them.")
        )
    return lines or [_("Every electrode is good. You can start the recording.")]
