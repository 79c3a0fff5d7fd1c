"""The study behind `find`: each method's level, power, time and memory."""
