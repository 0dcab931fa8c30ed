"""The gain of a voltage divider, in intervals and in quantities, which remember that R2 shows twice."""

from tiehull import Interval, Quantity

for number in (Interval, Quantity):
    R1, R2 = number("1000 ± 5%"), number("2200 ± 5%")
    print(f"{number.__name__}: {R2 / (R1 + R2):.4}")
