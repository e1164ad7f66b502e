"""The examples that end each command's --help."""

EXAMPLES = {
    "": ["watch tour", "analyze prices.csv"],
    "watch": ["watch calm --set agents=500 --seed 7", "watch index --beside prices.csv"],
    "play": ["play momentum --days 100", "play prices.csv --from 1990"],
    "presets": ["presets", "presets calm > my-market.toml"],
    "run": ["run index --seed 7 --out my-run", "run --resume my-run --days 20000"],
    "sweep": ["sweep calm --vary price_response=-0.75:0.75:0.25 --replicates 4 --out phases"],
    "reproduce": ["reproduce --quick", "reproduce sampling --out results"],
    "analyze": ["analyze prices.csv --from 2010 --plot prices.png", "analyze index --seed 7"],
    "calibrate": ["calibrate prices.csv --out fitted.toml", "calibrate index --quick"],
    "synth": [
        "synth fgn --hurst 0.8 --out noise.csv",
        "synth flm --hurst 0.6 --alpha 1.7 --length 500",
    ],
    "backtest": [
        "backtest prices.csv --strategy trend.py --strategy contrarian.py --fee-rate 0.001",
        "backtest index --strategy trend.py --delay 1 --deposit 500",
    ],
    "fis": [
        "fis index --replicates 200 --growth 0.07",
        "fis prices.csv --friction auto --out backtest",
    ],
    "logperiodic": ["logperiodic trending --days 700", "logperiodic prices.csv --walk-forward"],
}


def epilog(command: str = "") -> str:
    """The examples for one command's help or, with no command, for `tui-market --help`."""
    lines = [f"  tui-market {example}" for example in EXAMPLES[command]]
    return "\n".join(["\b", "Examples:", *lines])  # \b keeps the lines from being rewrapped
