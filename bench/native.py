#!/usr/bin/env python3
"""Prints the figures of the command, and leaves the generated plants in FOLDER for the browser's benchmarks.

usage: native.py MORSETTO FOLDER
"""
import pathlib
import statistics
import subprocess
import sys

import compare

SCRIPT = 'SCRIPT 1\nTRIGGER = 1\nR0 = R0 + 1\nENDSCRIPT\n'
UNDECIDABLE = 'target mcp4\nprogram\nR1 = AI1 * AI2 * AI3\nR2 = AI3 * AI2 * AI1\nendprogram\nalways R1 == R2\n'
REPOSITORY = pathlib.Path(__file__).resolve().parent.parent


def seconds(command: list, folder: pathlib.Path, runs: int) -> float:
    return statistics.median(compare.timed(command, folder)[0] for _ in range(runs))


def megabytes(command: list, folder: pathlib.Path) -> float:
    """The most resident memory. A child of Python itself would start out with all of Python's."""
    compare.timed(['/usr/bin/time', '-f', '%M', '-o', 'memory.txt', *command], folder)
    return int((folder / 'memory.txt').read_text()) / 1024


def proof(morsetto: pathlib.Path, scenario: pathlib.Path, folder: pathlib.Path, expected: str) -> tuple:
    """The seconds and megabytes of `morsetto prove`, whose last line must have `expected` in it."""
    command = ['/usr/bin/time', '--quiet', '-f', '%e %M', '-o', 'proof.txt', morsetto, 'prove', scenario]
    run = subprocess.run(command, cwd=folder, text=True, capture_output=True)
    if expected not in run.stdout.rstrip().rpartition('\n')[2]:
        sys.exit(f'{run.stdout[-600:]}{run.stderr[-600:]}\n{scenario}: expected {expected}')
    elapsed, kilobytes = (folder / 'proof.txt').read_text().split()
    return float(elapsed), int(kilobytes) / 1024


def print_proofs(morsetto: pathlib.Path, folder: pathlib.Path) -> None:
    """FOLDER has the plant of 500 zones."""
    times = {}
    for kind, expected in (('safe', ' 0 broken, 0 undecided'), ('unsafe', ' 0 undecided')):
        for case in (REPOSITORY / 'prove' / 'cases' / kind).glob('*.scn'):
            times[case.stem] = proof(morsetto, case, folder, expected)[0]
    slowest = max(times, key=times.get)
    print(f'the slowest proof case, {slowest}: {times[slowest]:.2f} s (target 1 s)')

    scenario = folder / 'rules.scn'
    places = [compare.zone_place(zone) for zone in range(500)]
    rules = [f'always !(O{module}.{bit + 2} & I{module}.{bit + 3})\n' for module, bit in places]
    for count, target in ((1, 1), (500, 10)):
        scenario.write_text('program plant.equ\n' + ''.join(rules[:count]))
        elapsed = proof(morsetto, scenario, folder, f'{count} proved, 0 broken, 0 undecided')[0]
        print(f'proving a rule for {count} of 500 zones: {elapsed:.2f} s (target {target} s)')

    scenario.write_text(UNDECIDABLE)
    elapsed, peak = proof(morsetto, scenario, folder, '1 undecided')
    print(f'giving up on a proof: {elapsed:.1f} s, {peak:.0f} MB (target 500 MB)')


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    morsetto, root = (pathlib.Path(argument).resolve() for argument in sys.argv[1:])
    test = [morsetto, 'test', 'plant.scn']
    for load in compare.TICKS:
        figures = []
        for zones in (50, 500):
            folder = root / f'{load}-{zones}'
            subprocess.run([sys.executable, compare.__file__, morsetto, f'--load={load}', f'--zones={zones}', f'--keep={folder}'], check=True)
            figures.append((seconds(test, folder, 9), megabytes(test, folder)))
        (few_s, few_mb), (all_s, all_mb) = figures
        print(f'{load}, 50 to 500 zones: time grows {all_s / few_s:.1f} times, memory {all_mb / few_mb:.1f} times to {all_mb:.1f} MB')
    (root / 'storm-seconds').write_text(str(all_s))

    folder = root / 'day-500'
    (folder / 'script.equ').write_text((folder / 'plant.equ').read_text() + SCRIPT)
    for days in (1, 30, 365):
        (folder / 'idle.scn').write_text(f'program script.equ\ntest idle\nwait {days}d\nexpect R0 = {days * 86400 % 65536}\n')
        idle = [morsetto, 'test', 'idle.scn']
        print(f'{days} days with a 1 s script: {seconds(idle, folder, 3):.2f} s, {megabytes(idle, folder):.1f} MB')

    house = root / 'house.scn'
    examples = REPOSITORY / 'examples'
    set_up = (examples / 'house.scn').read_text().split('\ntest ')[0].replace('house.equ', str(examples / 'house.equ'))
    house.write_text(set_up + '\ntest day\nwait 1d\nexpect Horn = 0\n')
    print(f'a day of the house with its devices: {seconds([morsetto, "test", house], root, 9) * 1000:.1f} ms')

    print_proofs(morsetto, folder)

    compiling = compare.timed([morsetto.with_name('examples') / 'compile_time', 'plant.equ'], folder)[1]
    print(f'compiling, native: {compiling.strip()} ms')


if __name__ == '__main__':
    main()
