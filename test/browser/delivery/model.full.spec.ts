import { testModel } from './model';

for (let seed = 2; seed <= 9; seed++) testModel(seed, 120);
