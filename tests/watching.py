"""`fabricate run --watch`, in a process of its own."""

import queue
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager

PATIENCE = 60  # seconds, for a machine that is busy


class Watch:
    def __init__(self, process):
        self.process = process
        self._lines = queue.Queue()
        threading.Thread(target=lambda: [self._lines.put(line) for line in process.stdout], daemon=True).start()

    def until(self, words):
        """All that is printed up to a line with these words."""
        lines = []
        while not lines or words not in lines[-1]:
            lines.append(self._lines.get(timeout=PATIENCE))
        return "".join(lines)

    def next_run(self):
        return self.until("Watching")

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(PATIENCE), self.until("Stopped")


@contextmanager
def watching(job, *options):
    line = [sys.executable, "-m", "fabricate", "run", job, "--watch", *options]
    process = subprocess.Popen(
        line,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        # Tests that run in a shell's background inherit an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        yield Watch(process)
    finally:
        process.kill()
        process.wait()
