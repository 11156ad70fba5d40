using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Sdp;

public class SchurBlockTests
{
    /// <summary>Few entries are summed by their places, and many are read from a product.</summary>
    [Theory]
    [InlineData(60, 3)]
    [InlineData(60, 11)]
    [InlineData(9, 40)]
    public void EachRowHoldsTheTracesOfFullMatrices(int size, int entriesOfEach)
    {
        const int Elements = 12;
        var random = new Random(size);
        Matrix root = RandomMatrix(size, size, random);
        Matrix w = Product.Of(root, root.Transposed);
        var byElement = new SparseRowsBuilder();
        var timesW = new Matrix[Elements];
        for (int element = 0; element < Elements; element++)
        {
            var packed = new double[Packed.Length(size)];
            for (int k = 0; k < entriesOfEach; k++)
                packed[random.Next(packed.Length)] = random.NextDouble() - 0.5;
            foreach ((int place, double value) in packed.Index().Where(entry => entry.Item != 0))
                byElement.Add(place, value);
            byElement.EndRow();
            timesW[element] = Product.Of(Packed.ToMatrix(packed, size), w);
        }

        var block = new SchurBlock(size, byElement.Build().Transposed(Packed.Length(size)), Elements);
        for (int element = 0; element < Elements; element++)
        {
            var row = new double[Elements];
            block.AddRow(element, w, row, new(size));
            for (int other = element; other < Elements; other++)
                Near(Vectors.Dot(timesW[element].Data, timesW[other].Transposed.Copy().Data), row[other], 1e-9);
        }
    }
}
