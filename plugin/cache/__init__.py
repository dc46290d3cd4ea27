"""Results that are kept by their inputs."""
