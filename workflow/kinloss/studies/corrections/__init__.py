"""The headlines as the switches are turned one by one, from `published` to `corrected`."""
