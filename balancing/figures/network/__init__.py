"""Pictures of a matrix as a network.

A scene has the discs and their places, a colouring has their colours, and a weighting has the
links' weights and their order in the backbone. A picture is one of each. The app's viewer paints
it, ``image_file`` saves it, and ``export.groups`` writes it for Gephi.
"""
