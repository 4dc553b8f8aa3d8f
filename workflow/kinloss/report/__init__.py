"""Result tables and figures in; the report, the summary and the data package out."""
