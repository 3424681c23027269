"""What a request must pass before its view runs: sessions, CSRF, rate limits, body limits and the CPU quota."""
