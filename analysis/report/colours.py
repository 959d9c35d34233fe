"""Okabe and Ito's colours, which colour-blind readers can tell apart. The console uses them without Matplotlib."""

INK, MUTED, FAINT, SHADE = "#1a1a1a", "#5c5c5c", "#b5b5b5", "#ececec"
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK)
