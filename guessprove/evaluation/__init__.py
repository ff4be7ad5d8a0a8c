"""The values of strict syntax trees: as numbers, rational functions, series and sequences."""
