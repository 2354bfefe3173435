"""``python -m bayes_trials``, for where the command is not on the PATH."""

from bayes_trials.cli.main import main

if __name__ == "__main__":
    main()
