"""What each study says about its results: headlines, small tables, notes and limits."""
