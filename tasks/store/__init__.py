"""The job store: the only code that knows Redis keys.

Each change of state is one Lua script, so a crash can never leave a job half way between two.
"""
