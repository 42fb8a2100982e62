"""The history of the lab's settings, and the chain that seals every kind of history."""
