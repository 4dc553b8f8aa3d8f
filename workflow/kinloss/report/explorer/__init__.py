"""explorer.html: Python packs the result tables and describes the views; web/ draws them."""
