def factorial(last):
    f = 1
    for n in range(1, last + 1):
        f *= n
    return f


print(factorial(50000) % 1000000007)
