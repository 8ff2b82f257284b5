"""Set-ups that are compared take short turns one after another, so that the machine's moods fall on all alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from .load import Round, Traffic, measure
from .machine import Lab, Process
from .report import Report


@dataclass(frozen=True)
class Contender:
    name: str
    server: Process
    load: Traffic


def compare(lab: Lab, report: Report, ours: Contender, targets: Sequence[tuple[Contender, float]]) -> None:
    """Reports our requests per CPU second against each of the others', from the turns of one round."""
    contenders = [other for other, _ in targets]
    contenders.insert(1, ours)
    rounds = take_turns(lab, contenders)
    for other, target in targets:
        ratios = [theirs.cpu_us / own.cpu_us for own, theirs in zip(rounds[ours.name], rounds[other.name], strict=True)]
        report.at_least(f"Requests per CPU second: {ours.name} ÷ {other.name}", ratios, target)
    for name, turns in rounds.items():
        report.rounds.setdefault(name, turns)


def take_turns(lab: Lab, contenders: Sequence[Contender]) -> dict[str, list[Round]]:
    """Ours stands in the middle of at most three, so that its connections to the upstream stay open while it waits."""
    for contender in contenders:
        measure(contender.server, contender.load, contender.load.warm_up_seconds)
    rounds: dict[str, list[Round]] = {contender.name: [] for contender in contenders}
    for number in range(1, lab.rounds + 1):
        # Every other round runs backwards, so that none always follows the same neighbour.
        for contender in contenders[:: -1 if number % 2 else 1]:
            rounds[contender.name].append(measure(contender.server, contender.load, lab.seconds))
        print(f"round {number}:", *(f"{turns[-1].cpu_us:.1f} µs" for turns in rounds.values()), flush=True)
    return rounds
