namespace V2RDM.Calculations;

/// <summary>A way to add the dynamic correlation of the orbitals outside an active space.</summary>
public enum CorrelationMethod
{
    /// <summary>None is added.</summary>
    None,

    /// <summary>The linearised adiabatic connection of Pastorczak and Pernal, for real restricted orbitals.</summary>
    Ac0,
}
