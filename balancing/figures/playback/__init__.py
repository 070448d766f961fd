"""Playbacks: recordings turned into scenes that a player draws in the browser.

A film is a few scenes. A scene is a few panels side by side, above their methods' error curves, on
a clock that counts products. The Python files compute every number and sentence. The JavaScript
files only draw, one file for each kind of panel.
"""
