"""The search for tall data whose rows vary independently. Time and memory grow linearly with the rows.

In the working coordinates a row is z = (a, c), and the solution x minimises the sum of (a . x + c)^2. With N = A'A, the
value e . x is to be maximised, and g = -N^-1 e. For any x0 and g0,

    e . x = e . x0 + sum_i s_i t_i + (e + N g0) . (x - x0),    s_i = z_i . (g0, 0),  t_i = z_i . (x0, 1).        (1)

A *pair* is the array whose rows are (g, 0) and (x, 1).
"""
