"""Stops a campaign at random moments until it finishes. Shared with scripts/soak."""

import signal
import subprocess
import time


def finish_despite_kills(command, output, moments, longest):
    """Returns how many times the command was stopped."""
    kills = 0
    while not output.exists():
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        time.sleep(moments.uniform(0, longest))
        process.send_signal(
            moments.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
        )
        said = process.communicate(timeout=60)[1]
        assert process.returncode != 2 and b"error" not in said, said
        kills += process.returncode != 0
        longest *= 1.1  # so that a slow machine gets there too
    if output.with_name(output.name + ".work").exists():
        subprocess.run(command, check=True, capture_output=True)
    return kills
