"""Follows the paths through a kernel's machine code, as `cuobjdump -sass` lists it."""

import re
from dataclasses import dataclass

INSTRUCTION = re.compile(r"/\*([0-9a-f]{4,})\*/\s+(@!?U?P\w+ )?([A-Z0-9_.]+)([^;]*);")


@dataclass(frozen=True, order=True)
class Path:
    """A wait is a use of a register whose load is pending. It ends all loads that came before."""

    waits: int = 0
    instructions: int = 0
    most_in_flight: int = 0
    pending: frozenset = frozenset()

    def then(self, opcode, operands):
        registers = re.findall(r"\bR\d+", operands)
        is_load = opcode.startswith("LDG")
        has_to_wait = not self.pending.isdisjoint(registers[is_load:])
        pending = frozenset() if has_to_wait else self.pending
        if is_load:
            pending |= {registers[0]}
        most = max(self.most_in_flight, len(pending))
        return Path(self.waits + has_to_wait, self.instructions + 1, most, pending)


def worst_path(code):
    """Over all ways through that enter no loop: a cell with no wall takes one of them."""
    listing = [(int(at, 16), *rest) for at, *rest in INSTRUCTION.findall(code)]
    jumps = {at: int(to.split()[-1], 16) for at, _, opcode, to in listing if opcode[:3] == "BRA"}
    arriving = {0: [Path()]}
    ends = []
    for at, guard, opcode, operands in listing:
        if at not in arriving or at in jumps.values() and is_loop_head(at, jumps):
            continue
        path = worst_of(arriving[at]).then(opcode, operands)
        if opcode == "EXIT":
            ends.append(path)
        if at in jumps:
            arriving.setdefault(jumps[at], []).append(path)
        if guard or "P" in operands or not opcode.startswith(("EXIT", "BRA")):
            arriving.setdefault(at + 16, []).append(path)
    return worst_of(ends)


def is_loop_head(at, jumps):
    return any(to == at <= source for source, to in jumps.items())


def worst_of(paths):
    waits = max(path.waits for path in paths)
    return Path(
        waits,
        max(path.instructions for path in paths),
        max(path.most_in_flight for path in paths),
        frozenset().union(*(path.pending for path in paths if path.waits == waits)),
    )


def kernels_in(listing):
    return {code.split()[0]: code for code in listing.split("Function : ")[1:]}
