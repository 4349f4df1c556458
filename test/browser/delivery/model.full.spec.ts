import { testModel } from './model';

for (let seed = 2; seed <= 7; seed++) testModel(seed, 120);
