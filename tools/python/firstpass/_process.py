"""The one firstpass process behind all calls."""

import atexit
import json
import os
import shutil
import subprocess
import sys
import threading
import warnings


class FirstpassError(RuntimeError):
    """A computation could not be finished."""


class InputError(FirstpassError, ValueError):
    """The model, the data or an option is at fault. The message says where, and what to do."""


class FirstpassWarning(UserWarning):
    """Something to know before trusting a result."""


def _command():
    path = os.environ.get("FIRSTPASS") or shutil.which("firstpass")
    if not path:
        raise InputError(
            "The firstpass command is not on the PATH. Run `npm link` in its checkout, or set FIRSTPASS to its dist/cli.js."
        )
    return ["node", path] if path.endswith(".js") else [path]


class Server:
    def __init__(self):
        self._process = None
        self._owner = None
        self._plugins = []
        self._lock = threading.RLock()
        atexit.register(self.stop)

    def start(self, plugins=None):
        """Starts the process anew, with these plugin files. Returns its process id."""
        with self._lock:
            self.stop()
            if plugins is not None:
                paths = [plugins] if isinstance(plugins, (str, os.PathLike)) else plugins
                self._plugins = [f"--plugin={os.path.abspath(path)}" for path in paths]
            self._process = subprocess.Popen(
                [*_command(), "serve", *self._plugins], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
            )
            self._owner = os.getpid()
            return self._receive()["ready"]

    def stop(self):
        """Ends the process. The next call starts another."""
        process, self._process = self._process, None
        # A forked child must leave its parent's process alone.
        if process and self._owner == os.getpid():
            process.kill()
            process.communicate()

    def ask(self, request, progress=False):
        line = json.dumps(request, allow_nan=False) + "\n"
        with self._lock:
            if self._process is None or self._owner != os.getpid() or self._process.poll() is not None:
                self.start()
            try:
                self._process.stdin.write(line)
                self._process.stdin.flush()
                reply, doubts = self._until_answered(progress)
            except BaseException:
                # After an interrupt the answer is still to come, and would be taken for that of the next request.
                self.stop()
                raise
        for doubt in doubts:
            warnings.warn(doubt, FirstpassWarning, stacklevel=3)
        if "error" in reply:
            raise (InputError if reply["input"] else FirstpassError)(reply["error"])
        return reply["answer"]

    def _until_answered(self, progress):
        doubts = []
        while True:
            reply = self._receive()
            if "answer" in reply or "error" in reply:
                return reply, doubts
            if "warning" in reply:
                doubts.append(reply["warning"])
            elif "log" in reply:
                print(reply["log"], file=sys.stderr)
            elif progress:
                state = reply["progress"]
                end = "\n" if state["done"] == state["total"] else ""
                print("\r{done}/{total} {label}".format(**state), end=end, file=sys.stderr, flush=True)

    def _receive(self):
        line = self._process.stdout.readline()
        if not line:
            self.stop()
            raise FirstpassError("The firstpass process ended. The next call starts another.")
        return json.loads(line)
