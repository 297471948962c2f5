"""Scores the position rules on made-up, labelled fleet days, with seeds that the rules were not tuned on."""
import json
import subprocess
import sys

from measuring import BUILD, Scorecard

# Seeds below this one may be used for tuning.
FIRST_SEED = 2000
DAYS = 50


def main() -> int:
    score = json.loads(subprocess.check_output([BUILD / "bench_fleet_days", str(FIRST_SEED), str(DAYS)]))
    card = Scorecard()
    card.at_most("interference alerts on honest days", score["false_alerts"], 0,
                 f"{DAYS - score['spoofed_days']} days; {score['unit_days']} unit-days in all")
    card.at_least("spoofing alerted within 60 s, %", 100 * score["prompt_alerts"] / score["spoofed_days"], 95,
                  f"{score['prompt_alerts']} of {score['spoofed_days']}")
    card.at_most("trusted, fresh and over 250 m wrong, %", score["wrong_percent"], 0.1,
                 f"{score['wrong_reporting_percent']:.3f}% with a marker at most 15 s old")
    card.at_most("worst daily distance error, %", score["worst_error_percent"], 3,
                 f"median {score['median_error_percent']:.2f}%; "
                 f"{score['driving_days_over_3_percent']} of {score['driving_days']} over 3%")
    card.at_most("worst parked day, km", score["worst_parked_m"] / 1000, 0.1,
                 f"{score['parked_days_over_100_m']} of {score['parked_days']} over 0.1 km")
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
