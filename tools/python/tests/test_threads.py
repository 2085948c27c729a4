"""Each test is a process of its own, since it is about how that ends. The clock stands still, so CUT never does."""

import subprocess
import sys

import pytest

START = """
import os, random, signal, threading, time, polydisc
signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell's background job starts out ignoring it.
draw = random.Random(1)
CUT = " + ".join(f"|x{i} - x{j} - 1|" for i in range(80) for j in range(i) if draw.random() < 0.5)

def states():
    tasks = [f"/proc/self/task/{task}/stat" for task in os.listdir("/proc/self/task")]
    return [open(path).read().rsplit(") ", 1)[1][0] for path in tasks]

def wait_for_a_search():
    used = time.process_time()
    while time.process_time() < used + 0.5:
        time.sleep(0.05)

def interrupt_a_search():
    threading.Thread(target=lambda: (wait_for_a_search(), os.kill(os.getpid(), signal.SIGINT))).start()
"""


def run(script):
    done = subprocess.run([sys.executable, "-c", START + script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_long_call_lets_other_threads_run_and_stops_on_ctrl_c():
    assert run("""
interrupt_a_search()
try:
    polydisc.minimize(CUT, "Q_2", time_limit=1000)
except KeyboardInterrupt:
    time.sleep(0.1)
    while states().count("R") > 1:
        time.sleep(0.1)
    print(polydisc.minimize("|x - 1|", "Q_2").loss)
""") == "0\n"


# The object's destructor keeps the interpreter in its exit while the threads ask for the lock.
@pytest.mark.parametrize("call", ["polydisc.minimize(CUT, 'Q_2')", "polydisc.minimize('|3*x - 1|', 'Q_2')"])
def test_the_interpreter_exits_while_other_threads_are_in_calls(call):
    assert run(f"""
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.5)

def work():
    while True:
        {call}

sys = __import__("sys")
sys.modules["slow"] = Slow()
for _ in range(3):
    threading.Thread(target=work, daemon=True).start()
wait_for_a_search()
print("done")
""") == "done\n"


def test_ctrl_c_under_joblib():
    assert run("""
import joblib
interrupt_a_search()
try:
    joblib.Parallel(2, backend="threading")(joblib.delayed(polydisc.minimize)(CUT, "Q_2") for _ in range(2))
except KeyboardInterrupt:
    print("interrupted")
""") == "interrupted\n"


def test_calls_share_a_thread_and_work_after_a_fork():
    assert run("""
polydisc.evaluate("|x|", "Q_2", 2)
threads = set(os.listdir("/proc/self/task"))
kept = [polydisc.embed(f"(a:{10**30 + i},b:1);") for i in range(50)]
print(threads == set(os.listdir("/proc/self/task")), flush=True)
if os.fork() == 0:
    print(polydisc.evaluate("|x|", "Q_2", 2))
else:
    os.wait()
""") == "True\n1/2\n"
