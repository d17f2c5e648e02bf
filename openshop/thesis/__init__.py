"""What Khramova's thesis proves: A′, the four classical algorithms, and the corollaries."""
