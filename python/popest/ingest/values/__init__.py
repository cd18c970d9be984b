"""From text to meanings: numbers, dates, ages, codes and words."""
