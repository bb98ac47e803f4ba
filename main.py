"""Start the window, or the batch command when a subcommand is given."""

import sys

from climort_gui.launch import main

if __name__ == "__main__":
    sys.exit(main())
