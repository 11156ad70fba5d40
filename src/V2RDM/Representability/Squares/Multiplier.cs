namespace V2RDM.Representability;

/// <summary>
/// What an equality says: ⟨X A⟩ = 0, for X = a†(c₀) a†(c₁) … a(r₁) a(r₀), and an A that takes the state to zero.
/// </summary>
/// <param name="Kind">Which A that is.</param>
/// <param name="Creators">The modes c.</param>
/// <param name="Annihilators">The modes r.</param>
internal sealed record Multiplier(FamilyKind Kind, int[] Creators, int[] Annihilators);
