import subprocess


def git(*arguments, check=True):
    """What git printed; with `check` off, None if it failed."""
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    command = ["git", *identity, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 or not check, done.stdout + done.stderr
    return None if done.returncode else done.stdout.strip()


def commit(message="change"):
    git("add", "--all")
    git("commit", "--allow-empty", "-m", message)


def start_repository(folder, monkeypatch):
    monkeypatch.chdir(folder)
    git("init", "-b", "main")
    commit("release")
