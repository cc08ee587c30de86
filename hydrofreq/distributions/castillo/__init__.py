"""The tail families of Castillo, Moreno and Puig-Pey, whose equation numbers are used here.

Each says that some rising transform of the flow is Gumbel, and is fitted by one criterion.
"""
