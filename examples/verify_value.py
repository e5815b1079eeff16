"""Check a published critical value: 0.356 for n = 20 at 99%, in a copy of Massey's (1951) table."""

import exactband as eb

printed = "0.356"
ks = eb.KSDistribution(20)

finding = eb.verify_value(printed, ks.critical_root("0.99"))
print(f"{printed} is {finding.verdict}: the true value is {ks.critical_value('0.99')}.")
print(f"The printed value gives a confidence of {ks.enclose(printed, 5)}.")
