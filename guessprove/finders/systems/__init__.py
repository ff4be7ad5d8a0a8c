"""A first-order system for a constant term, by integration by parts (after Laporta, and Lairez).

forms      which residues to take first, and how large the job is then
levels     the symbols, by the order of their poles
closure    modulo a prime and at one t: a basis that d/dt keeps, and the relations that it needs
replay     those relations alone, at many values of t at once
images     their multipliers as polynomials in t, and over the integers
operators  the differential equation that the system implies
"""
