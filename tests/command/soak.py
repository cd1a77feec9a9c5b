"""See scripts/soak."""

import random
import sys
import tempfile
from pathlib import Path

from conftest import COMMAND, seekbench, small_experiment, write
from interruption import finish_despite_kills

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    study = write(small_experiment(scenarios=3000, horizon=4), folder / "experiment.json")
    seekbench("run", study, "-o", folder / "whole.h5")
    moments, kills, campaigns = random.Random(0), 0, 0
    while kills < int(sys.argv[1]):
        count = moments.choice([1, 1, 2])
        parts = [folder / f"{campaigns}-{i}.h5" for i in range(count)]
        for i, part in enumerate(parts):
            options = ["--shard", f"{i}/{count}", "--threads", str(moments.randint(1, 3))]
            kills += finish_despite_kills(
                [COMMAND, "run", study, "-o", part, *options], part, moments, 0.4
            )
        if count > 1:
            seekbench("merge", *parts, "-o", folder / "merged.h5", "--force")
        result = folder / "merged.h5" if count > 1 else parts[0]
        assert result.read_bytes() == (folder / "whole.h5").read_bytes(), campaigns
        campaigns += 1
    print(f"{campaigns} campaigns, stopped {kills} times, all ended in the same bytes")
