import sys

from fea.cli import main

sys.exit(main())
