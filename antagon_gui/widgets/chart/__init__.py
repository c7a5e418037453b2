"""Live plots as plain values, which one painter draws on screen, in a picture or in a PDF.

They are drawn with Qt alone, because importing a plotting library would hold the GUI thread for over 100 ms.
"""
