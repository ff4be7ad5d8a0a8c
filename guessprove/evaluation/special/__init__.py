"""Series with exp, log, trigonometric and hypergeometric functions, integrals and derivatives."""
