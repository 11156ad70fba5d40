namespace V2RDM.Fci;

/// <summary>
/// The determinants of a selected space in rows, one for each string of one spin, and within a row by the other string.
/// </summary>
internal sealed class DeterminantRows
{
    /// <param name="rowOf">The number of each determinant's string of the one spin.</param>
    /// <param name="columnOf">That of the other.</param>
    /// <param name="rows">The strings of the one spin.</param>
    public DeterminantRows(int[] rowOf, int[] columnOf, int rows)
    {
        Starts = new int[rows + 1];
        foreach (int row in rowOf)
            Starts[row + 1]++;
        for (int row = 0; row < rows; row++)
            Starts[row + 1] += Starts[row];
        Places = new int[rowOf.Length];
        int[] next = [.. Starts];
        for (int place = 0; place < rowOf.Length; place++)
            Places[next[rowOf[place]]++] = place;
        Columns = Array.ConvertAll(Places, place => columnOf[place]);
        for (int row = 0; row < rows; row++)
            Array.Sort(Columns, Places, Starts[row], Starts[row + 1] - Starts[row]);
    }

    public int Count => Starts.Length - 1;

    public int[] Starts { get; }

    /// <summary>The other string of each determinant.</summary>
    public int[] Columns { get; }

    /// <summary>Where each determinant lies in the space.</summary>
    public int[] Places { get; }
}
