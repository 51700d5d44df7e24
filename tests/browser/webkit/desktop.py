"""What WebKitGTK needs around it: a screen, a speaker that can be heard, and its driver."""

import os
import shutil
import subprocess
import tempfile
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from tests.requirements import require
from tests.servers import Process, wait_until

RATE_HZ = 8000
_PACKAGES = {
    "WebKitWebDriver": "webkit2gtk-driver",
    "Xvfb": "xvfb",
    "pulseaudio": "pulseaudio",
    "parec": "pulseaudio-utils",
}
# Of each 0.4 s of pitches. No voice sweeps like the siren, or holds a note so steadily.
_IS_SOUND = {
    "siren": lambda runs: (runs > 600).all(1) & ((abs(np.diff(runs) - 80) <= 20).sum(1) >= 5),
    "trouble": lambda runs: (runs == 520).all(1),
    "off": lambda runs: (runs == 440).sum(1) >= 4,
}


class Program(Process):
    def __init__(self, folder, name):
        super().__init__(folder / f"{name}.log")

    def __enter__(self):
        return self


class Speaker:
    """Records the null sink's monitor, and tells the page's sounds apart by their pitch."""

    _FRAME = RATE_HZ // 20

    def __init__(self, environment):
        options = ["--device=speaker.monitor", "--format=s16le", "--channels=1"]
        command = ["parec", *options, f"--rate={RATE_HZ}", "--latency-msec=50"]
        self._recorder = subprocess.Popen(command, stdout=subprocess.PIPE, env=environment)
        self._pitches_hz = []
        self._reader = threading.Thread(target=self._listen)
        self._reader.start()

    def _listen(self):
        while len(data := self._recorder.stdout.read(2 * self._FRAME)) == 2 * self._FRAME:
            wave = np.frombuffer(data, "<i2") / 32768
            peak = np.argmax(np.abs(np.fft.rfft(wave * np.hanning(len(wave)))))
            self._pitches_hz.append(peak * RATE_HZ / len(wave) if wave.std() > 0.02 else 0)

    def close(self):
        self._recorder.kill()
        self._reader.join()
        self._recorder.communicate()

    def now_s(self):
        """How much has been recorded."""
        return len(self._pitches_hz) * self._FRAME / RATE_HZ

    def pitches_hz(self, since_s):
        """One for every 50 ms; 0 for silence."""
        return np.array(self._pitches_hz[round(since_s * RATE_HZ / self._FRAME) :])

    def onset_s(self, name, since_s):
        """When a sound was first heard after `since_s`, or None."""
        pitches = self.pitches_hz(since_s)
        if len(pitches) < 8:
            return None
        runs = np.lib.stride_tricks.sliding_window_view(pitches, 8)
        frames = np.flatnonzero(_IS_SOUND[name](runs))
        return since_s + frames[0] * self._FRAME / RATE_HZ if len(frames) else None

    def wait_sound(self, name, since_s=None):
        """The seconds until it was heard."""
        since_s = self.now_s() if since_s is None else since_s
        wait_until(lambda: self.onset_s(name, since_s) is not None)
        return self.onset_s(name, since_s) - since_s

    def wait_quiet(self, name, seconds):
        """Until that sound has not been heard for so long. A voice may be speaking."""
        self._wait_for_spell(seconds, lambda since_s: self.onset_s(name, since_s) is None)

    def wait_silence(self):
        self._wait_for_spell(1, lambda since_s: not self.pitches_hz(since_s).any())

    def _wait_for_spell(self, seconds, held_since):
        earliest_s = self.now_s() + seconds
        wait_until(lambda: self.now_s() > earliest_s and held_since(self.now_s() - seconds))


def _start_screen(stack, folder):
    """X picks a display number that is free, and writes it out when it is ready."""
    number = folder / "display"
    with number.open("w") as out:
        command = ["Xvfb", "-displayfd", out.fileno(), "-screen", "0", "1100x900x24"]
        screen = stack.enter_context(Program(folder, "screen"))
        screen.launch(command, lambda: number.read_text().endswith("\n"), pass_fds=[out.fileno()])
    stack.callback(screen.stop)
    return f":{number.read_text().strip()}"


def _start_sound(stack, folder, environment):
    modules = [
        "module-null-sink sink_name=speaker norewinds=1",
        f"module-native-protocol-unix auth-anonymous=1 socket={folder / 'pulse.socket'}",
    ]
    options = ["-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"]
    command = ["pulseaudio", *options, *(f"--load={module}" for module in modules)]
    sound = stack.enter_context(Program(folder, "sound"))
    sound.launch(command, (folder / "pulse.socket").exists, env=environment)
    speaker = Speaker(environment)
    stack.callback(speaker.close)
    wait_until(speaker.now_s)
    return speaker


@contextmanager
def desktop():
    """The driver's address and the speaker. Nothing of the user's own session is touched."""
    for program, package in _PACKAGES.items():
        require(shutil.which(program), f"this test needs {program} (the package `{package}`)")
    with ExitStack() as stack:
        # A socket's path must be short, and pytest's folders are not.
        made = tempfile.TemporaryDirectory(prefix="quakewake-webkit-", ignore_cleanup_errors=True)
        folder = Path(stack.enter_context(made))
        # WebKit gives pages the locale's name as their language, and "C" is none.
        (folder / "en_GB.UTF-8").symlink_to("/usr/lib/locale/C.utf8")
        environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder),
            "XDG_RUNTIME_DIR": str(folder),
            "DISPLAY": _start_screen(stack, folder),
            "PULSE_SERVER": f"unix:{folder / 'pulse.socket'}",
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
            "NO_AT_BRIDGE": "1",
            "LANG": "en_GB.UTF-8",
            "LOCPATH": str(folder),
            # Optimising Python's interpreter anew for each short test costs more than it saves.
            "JSC_useOMGJIT": "false",
            "WEBKIT_DISABLE_DMABUF_RENDERER": "1",
        }
        speaker = _start_sound(stack, folder, environment)
        driver = stack.enter_context(Program(folder, "driver"))
        command = ["WebKitWebDriver", "--host=127.0.0.1", f"--port={driver.port}"]
        driver.launch(command, driver._listening, env=environment)
        yield f"http://127.0.0.1:{driver.port}", speaker
