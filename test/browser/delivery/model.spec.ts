import { testModel } from './model';

testModel(1, 50);
