"""`split`: its search, and the projection that it sets up."""
