"""Zhang, Holder and Warzinski: each guest has its own Δμ0 and Δh0, which a straight line in T yields.

klauda_sandler  eqs. 1-6, the fugacity model that the paper compares with
langmuir_sets   the Langmuir constants that an extraction can assume
radii           α and β of cages that swell with Δμ0
points          which measured points can be used
fit             ΔU of those points, and its line on each side of the ice point
extraction      the resulting Δμ0 and Δh0, and the signs of bad data
model           the phase boundary that they imply
"""
