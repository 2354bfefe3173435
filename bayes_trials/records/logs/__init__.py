"""Raw logs: signals at their own rates, merged by time."""

from bayes_trials.records.logs.log import Log, LogFile
from bayes_trials.records.logs.read import read_logs
from bayes_trials.records.logs.signal import Signal

__all__ = ["Log", "LogFile", "Signal", "read_logs"]
