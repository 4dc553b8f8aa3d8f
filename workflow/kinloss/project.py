"""Where the pipeline's own files are, in a checkout and in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parents[1]
BUNDLED = ROOT / "resources" / "bundled"
PUBLISHED = ROOT / "resources" / "published"
