"""What each piece of evidence speaks for and against, and how it is put in words.

A clue grows from 0 to 1 as its quantity goes from the first value to the second. Physics fixes which names it speaks
for (+) and against (-). How strongly it does so is in weights.toml. A name marked ± may go either way.
"""

from typing import NamedTuple

RINGING = "ringing"


class Clue(NamedTuple):
    quantity: str  # from evidence.py
    none_at: float
    full_at: float
    speaks: str
    # {value} or {percent} is the quantity. {exit}, {wall} and {blast} are the peak's time against that event.
    words: str = ""


CLUES = {
    # How common each name is, before any evidence.
    "maximum": Clue("maximum", 0, 1, "±Pburst ±Pfv ±Pext ±Pmfa ±Prev ±Pac"),
    "plateau": Clue("plateau", 0, 1, "±Pburst"),
    "burst": Clue("burst", 0, 1, "±Pac"),
    "Pfv_shoulder": Clue("Pfv_shoulder", 0, 1, "±Pfv"),
    "Pext_shoulder": Clue("Pext_shoulder", 0, 1, "±Pext"),
    "Pmfa_shoulder": Clue("Pmfa_shoulder", 0, 1, "±Pmfa"),
    # Its size.
    "low": Clue("height", 0.15, 0.03, "+ringing", "it is only {percent} of the highest pressure"),
    "outdone": Clue("share_of_main", 0.95, 0.5, "-Pext", "it is only {percent} of the open vessel's highest peak"),
    "faint": Clue(
        "prominence", 0.1, 0.01, "-Pext -Pmfa -Prev -Pac", "it hardly stands out from the pressure around it"
    ),
    "side_top": Clue("side_top", 0, 1, "+ringing", "it is a lesser top on the side of a higher one"),
    # The cover.
    "near_pstat": Clue(
        "over_pstat", 4, 1.5, "+Pburst", "it is the first peak to reach Pstat, at {value:.2g} times that pressure"
    ),
    "long_after_pstat": Clue("since_pstat", 0.2, 0.45, "-Pburst", "the pressure had passed Pstat long before"),
    "cusp": Clue(
        "cusp_with_no_pstat",
        0,
        1,
        "±Pburst",
        "it is the first peak, and it falls faster than it rose, as when a cover fails",
    ),
    # Its shape.
    "sudden": Clue("sudden_rise_time", 0.18, 0.09, "+Pext -Pfv", "it rises too suddenly for the flame's own growth"),
    "gradual": Clue("rise_time", 0.15, 0.35, "+Pfv +Pmfa -Pext", "it rises gradually, as the flame grows"),
    "drawn_out": Clue(
        "rise_time", 0.4, 0.55, "+Pmfa -Pfv", "its rise is too drawn out for the flame's run to the vent"
    ),
    "lingers": Clue("fall", 0.7, 0.2, "+Pmfa -Pext", "the pressure stays high after it, so the burning goes on"),
    # The vessel's balance.
    "surge": Clue("surge", 0.28, 0.5, "+Pext -Pfv", "burning alone would have to speed up faster than a flame can"),
    "collapse": Clue("collapse", 0.5, 0.85, "+Pext -Pmfa", "burning alone would have to stop dead just after it"),
    "burning_most": Clue("burning", 0.6, 1, "+Pmfa -ringing", "the inferred burning rate is {percent} of its greatest"),
    "much_burnt": Clue(
        "expansion", 0.3, 0.9, "+Pmfa -Pfv", "by then the burning has added {value:.2g} times the vessel's volume"
    ),
    # The peaks around it.
    "before_sharp_peak": Clue(
        "later_suddenness",
        0,
        1,
        "+Pfv -Pext -Pmfa",
        "a sharp peak follows it, as the external explosion follows the vent flow",
    ),
    "after_sharp_peak": Clue(
        "earlier_suddenness", 0, 1, "+Pmfa -Pfv -Pext", "it comes after a sharp peak like the external explosion's"
    ),
    "after_higher_peak": Clue(
        "earlier_height", 0.9, 1.5, "-Pfv -Pext", "the open vessel has already had a higher peak"
    ),
    "nearly_at_top": Clue("still_to_rise", 0.3, 0.05, "+ringing", "a maximum just above it may be the same peak"),
    "on_the_way_up": Clue("still_to_rise", 0, 0.05, "-Pext -Pmfa", "the pressure is still rising to a higher peak"),
    # The Helmholtz swing, and the flow's reversal.
    "rebound": Clue("dip", 0.5, 0, "+ringing", "it rebounds from a deep dip after a higher peak"),
    "in_step": Clue("rebound_periods", 0.7, 0.25, "+ringing -Prev", "it keeps time with the vessel's Helmholtz swing"),
    "slow_rebound": Clue("rebound_time", 0.08, 0.25, "+Pfv +Pmfa +Pac", "it builds up slowly from the dip before it"),
    "suction": Clue("suction", 0, 0.15, "+Prev -Pext", "it is the first peak after suction has drawn gas back in"),
    "deep_suction": Clue("suction", 0.3, 0.6, "-Prev", "the blast's own suction was deep enough to cause it"),
    "outlasts": Clue("fall_over_rise", 1.2, 1.8, "+Prev", "it lasts longer than the swing that raised it"),
    "outgrows": Clue(
        "share_of_blow", 0.6, 1.1, "+Prev", "it is {value:.2g} times as high as the peak that set off the swing"
    ),
    "time_to_burn": Clue(
        "since_blow", 0.1, 0.16, "+Prev", "it follows suction, late enough for the gas drawn in to burn"
    ),
    "long_after_suction": Clue("since_blow", 0.25, 0.45, "-Prev", "the gas drawn in would have burnt long before"),
    "later_swing": Clue("later_swing", 0, 1, "+ringing -Prev", "the pressure has already swung below zero and back"),
    # The flame at the vent and at the wall.
    "before_exit": Clue("before_exit", -0.02, 0.02, "+Pfv +Pburst -Pext -Pmfa", "it comes {exit}"),
    "long_before_exit": Clue("before_exit", 0.1, 0.4, "-Pfv -Pac", "it comes as long as {exit}"),
    "soon_after_exit": Clue("after_exit", 0.5, 0.15, "+Pext", "it comes {exit}"),
    "well_after_exit": Clue("after_exit", 0.03, 0.3, "+Pmfa -Pfv -Pburst", "it comes a full {exit}"),
    "long_after_exit": Clue("after_exit", 0.5, 1.2, "-Pext -Prev", "the flame had left the vent long before"),
    "reached_by_exit": Clue("gain_since_exit", 0.3, 0.1, "+Pfv", "it comes {exit}, and gains little after that"),
    "grown_since_exit": Clue(
        "gain_since_exit", 0.15, 0.4, "-Pfv", "much of its height came after the flame had left the vent"
    ),
    "at_wall": Clue("from_wall", 0.07, 0.02, "+Pmfa +Prev", "it comes {wall}"),
    # The pressure outside.
    "with_blast": Clue("push", 0.03, 0.15, "+Pext", "it comes {blast}"),
    "pushed": Clue("push", 0.15, 0.5, "+Pext -Pfv -Pmfa", "the blast, judged at the vent, is {percent} of it"),
    "hardly_pushed": Clue("push", 0.08, 0.02, "-Pext", "the blast, judged at the vent, is only {percent} of it"),
    "no_blast": Clue("no_blast", 0, 1, "-Pext", "the pressure outside has no peak of its own then"),
    # Acoustics.
    "loud": Clue("loudness", 0.2, 1, "+Pac", "the oscillation's amplitude is large beside the smoothed pressure"),
    "lesser_burst": Clue("share_of_loudest", 1, 0.6, "-Pac", "another burst is louder"),
    "high_pitched": Clue("pitch", 2, 4, "+Pac", "the oscillation is too quick for the Helmholtz swing"),
    "many_cycles": Clue("cycles", 15, 50, "+Pac", "the oscillation swells over many cycles"),
    "drowned": Clue("loudness_nearby", 0.5, 2, "+ringing", "an acoustic burst far outweighs it"),
    "unfiltered": Clue("unfiltered", 0, 1, "-Pac", "the record is not filtered, so it would show an oscillation"),
    "renewed": Clue(
        "renewal", 0.05, 0.4, "+Pac", "it is a late hump after a lull, in a record whose acoustics were filtered out"
    ),
    "late": Clue("lateness", 0.4, 0.8, "+Pac", "it comes late, when the flame has neared the walls"),
    "not_renewed": Clue("renewal", 0.15, 0, "-Pac", "no lull parts it from the burning before it"),
    # The conditions.
    "large_vent": Clue(
        "kv", 9, 3, "+Pext -Pfv", "the vent is large (Kv {value:.2g}), so its flow needs little pressure"
    ),
    "small_vent": Clue(
        "kv", 9, 20, "-Pext +Pmfa", "the vent is small (Kv {value:.2g}), so the outside has little effect"
    ),
    "broad": Clue("broad_main", 0, 1, "+Pfv +Pmfa", "the highest peak is broad, as when the burning inside drives it"),
    "lit_far_from_vent": Clue(
        "spark_place", 0.4, 0.1, "+Pfv", "the spark is far from the vent, so much unburnt gas must leave"
    ),
    "lit_near_vent": Clue(
        "spark_place", 0.1, 0.5, "+Pmfa -Pfv", "the spark is near enough to the vent for the flame to leave early"
    ),
    "duct": Clue("duct", 0, 1, "+Pmfa -Pext", "a duct keeps the external explosion away from the vessel"),
}
