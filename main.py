import sys
from core import *
from core.files.design_file import load_design
from core.files.export import export
def main():
    try:
        r = assess(solve(load_design(sys.argv[2]))); export(r, sys.argv[4])
    except InputError as e:
        print(e, file=sys.stderr); return 2
    print(r.stop_reason, r.checks, r.metrics, r.notes, r.findings)
    return 0 if r.met else 3
sys.exit(main())
