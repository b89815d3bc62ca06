//! The well-typed twin of each mistake in `../fail`.

macro_rules! twins {
    ($($name:ident)*) => {
        $(mod $name;)*

        /// Each twin's name and `main`.
        pub const TWINS: &[(&str, fn())] = &[$((stringify!($name), $name::main)),*];
    };
}

twins! {
    and_of_numbers
    arithmetic_on_bools
    arms_of_two_heights
    arms_of_two_types
    break_denoted_alone
    break_moved_out_of_its_block
    break_without_its_value
    call_denoted_alone
    call_with_wrong_arguments
    condition_is_a_number
    constant_of_a_foreign_type
    count_is_a_bool
    dig_out_of_range
    dug_out_of_range
    equal_at_two_types
    exp_adds_a_bool
    exp_arms_of_two_types
    exp_compiled_at_another_type
    forged_by_an_unchecked_constructor
    forged_by_default
    forged_by_editing_code
    forged_expression
    forged_instruction
    forged_local
    forged_operator
    forged_program
    function_called_from_another_module
    function_defined_in_another_module
    implemented_join
    implemented_slot
    implemented_stack
    implemented_top
    implemented_value_type
    instr_on_the_wrong_stack
    label_in_another_function
    label_moved_out_of_its_block
    local_in_another_function
    local_kept_after_its_function
    local_set_at_another_type
    mismatched_tconcat
    mixed_numbers
    negated_natural
    not_of_a_number
    pick_from_the_empty_stack
    pick_out_of_range
    put_at_another_type
    put_out_of_range
    remainder_of_floats
    repeat_changes_a_type
    return_of_the_wrong_value
    shift_of_naturals
    sqrt_of_an_integer
    store_of_a_bool
    then_without_frame
    underflow
    underflow_inside_dip
    underflow_of_drop
    underflow_of_swap
    value_left_over
    value_left_over_in_a_result
    while_grows_the_stack
    while_test_is_a_number
    wrong_first_operand
    wrong_input_stack
    wrong_second_operand
}
