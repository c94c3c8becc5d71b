"""Tables in text files, workbooks and frames, and the numbers, dates and times in their cells."""
