# What should a bakery bake each day, to earn the most from its ingredients and its oven?

set GOODS;
set INGREDIENTS;
set DAYS ordered;

param price {GOODS} > 0;                       # euros for one
param oven_minutes {GOODS} > 0;                # oven time that one takes up
param recipe {GOODS, INGREDIENTS} >= 0;        # kilograms in one
param stock {INGREDIENTS} >= 0;                # kilograms for the whole week
param demand {GOODS, DAYS} integer >= 0;       # how many can be sold
param oven_hours > 0, <= 24;                   # each day

var Bake {g in GOODS, d in DAYS} >= 0, <= demand[g,d];

maximize Income: sum {g in GOODS, d in DAYS} price[g] * Bake[g,d];

subject to Oven {d in DAYS}:
  sum {g in GOODS} oven_minutes[g] * Bake[g,d] <= 60 * oven_hours;

subject to Pantry {i in INGREDIENTS}:
  sum {g in GOODS, d in DAYS} recipe[g,i] * Bake[g,d] <= stock[i];
