"""Looks at a lab's set-up and its newest runs, and says what to change. It writes nothing."""
