"""Zhang, Holder and Warzinski: each guest has its own Δμ0 and Δh0, which a straight line in T yields.

klauda_sandler  eqs. 1-6, the fugacity model that the paper compares with
langmuir_sets   the Langmuir constants that an extraction can assume
fit             Δμ0 and Δh0 from measured points
model           the phase boundary that they imply
"""
