void count_up(int *values, int count) {
    for (int i = 0; i < count; i++)
        values[i] = i;
}
