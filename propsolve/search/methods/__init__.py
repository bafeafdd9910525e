"""The methods of a search, one in each file. `search/catalogue.py` lists them."""
