"""Ghorbanzadeh, Ghotbi and Taghikhani: H2 + THF hydrate by lattice distortion, best with a SAFT liquid.

model    eqs. 1-13, the hydrate
liquids  eqs. 14-28, the five models of water + THF, and NRTL with a Poynting term
fit      A and B of Table 3 from measured points
"""
