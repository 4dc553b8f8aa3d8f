"""Children who lose a parent, by cause of death (docs/parental-deaths.md)."""
