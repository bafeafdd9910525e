import sys

from benchmarks.classics.runner import main

if __name__ == "__main__":
    sys.exit(main())
