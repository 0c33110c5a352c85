"""The sections of a job. Lengths are millimeters, and each description is the line that editors show."""
