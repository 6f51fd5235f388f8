import type { SystemRelation } from "./declaration.ts";

// The views of information_schema for what Hunch lacks.

const VIEWS = {
  administrable_role_authorizations: "grantee role_name is_grantable:varchar",
  applicable_roles: "grantee role_name is_grantable:varchar",
  attributes: `udt_catalog udt_schema udt_name attribute_name ordinal_position:int4 attribute_default:varchar
    is_nullable:varchar data_type:varchar character_maximum_length:int4 character_octet_length:int4
    character_set_catalog character_set_schema character_set_name collation_catalog collation_schema collation_name
    numeric_precision:int4 numeric_precision_radix:int4 numeric_scale:int4 datetime_precision:int4
    interval_type:varchar interval_precision:int4 attribute_udt_catalog attribute_udt_schema attribute_udt_name
    scope_catalog scope_schema scope_name maximum_cardinality:int4 dtd_identifier
    is_derived_reference_attribute:varchar`,
  check_constraint_routine_usage: `constraint_catalog constraint_schema constraint_name specific_catalog
    specific_schema specific_name`,
  collation_character_set_applicability: `collation_catalog collation_schema collation_name character_set_catalog
    character_set_schema character_set_name`,
  column_column_usage: "table_catalog table_schema table_name column_name dependent_column",
  column_domain_usage: "domain_catalog domain_schema domain_name table_catalog table_schema table_name column_name",
  column_options: "table_catalog table_schema table_name column_name option_name option_value:varchar",
  column_udt_usage: "udt_catalog udt_schema udt_name table_catalog table_schema table_name column_name",
  data_type_privileges: "object_catalog object_schema object_name object_type:varchar dtd_identifier",
  domain_constraints: `constraint_catalog constraint_schema constraint_name domain_catalog domain_schema domain_name
    is_deferrable:varchar initially_deferred:varchar`,
  domain_udt_usage: "udt_catalog udt_schema udt_name domain_catalog domain_schema domain_name",
  domains: `domain_catalog domain_schema domain_name data_type:varchar character_maximum_length:int4
    character_octet_length:int4 character_set_catalog character_set_schema character_set_name collation_catalog
    collation_schema collation_name numeric_precision:int4 numeric_precision_radix:int4 numeric_scale:int4
    datetime_precision:int4 interval_type:varchar interval_precision:int4 domain_default:varchar udt_catalog
    udt_schema udt_name scope_catalog scope_schema scope_name maximum_cardinality:int4 dtd_identifier`,
  element_types: `object_catalog object_schema object_name object_type:varchar collection_type_identifier
    data_type:varchar character_maximum_length:int4 character_octet_length:int4 character_set_catalog
    character_set_schema character_set_name collation_catalog collation_schema collation_name numeric_precision:int4
    numeric_precision_radix:int4 numeric_scale:int4 datetime_precision:int4 interval_type:varchar
    interval_precision:int4 domain_default:varchar udt_catalog udt_schema udt_name scope_catalog scope_schema
    scope_name maximum_cardinality:int4 dtd_identifier`,
  foreign_data_wrapper_options: `foreign_data_wrapper_catalog foreign_data_wrapper_name option_name
    option_value:varchar`,
  foreign_data_wrappers: `foreign_data_wrapper_catalog foreign_data_wrapper_name authorization_identifier
    library_name:varchar foreign_data_wrapper_language:varchar`,
  foreign_server_options: "foreign_server_catalog foreign_server_name option_name option_value:varchar",
  foreign_servers: `foreign_server_catalog foreign_server_name foreign_data_wrapper_catalog foreign_data_wrapper_name
    foreign_server_type:varchar foreign_server_version:varchar authorization_identifier`,
  foreign_table_options: `foreign_table_catalog foreign_table_schema foreign_table_name option_name
    option_value:varchar`,
  foreign_tables: `foreign_table_catalog foreign_table_schema foreign_table_name foreign_server_catalog
    foreign_server_name`,
  parameters: `specific_catalog specific_schema specific_name ordinal_position:int4 parameter_mode:varchar
    is_result:varchar as_locator:varchar parameter_name data_type:varchar character_maximum_length:int4
    character_octet_length:int4 character_set_catalog character_set_schema character_set_name collation_catalog
    collation_schema collation_name numeric_precision:int4 numeric_precision_radix:int4 numeric_scale:int4
    datetime_precision:int4 interval_type:varchar interval_precision:int4 udt_catalog udt_schema udt_name
    scope_catalog scope_schema scope_name maximum_cardinality:int4 dtd_identifier parameter_default:varchar`,
  referential_constraints: `constraint_catalog constraint_schema constraint_name unique_constraint_catalog
    unique_constraint_schema unique_constraint_name match_option:varchar update_rule:varchar delete_rule:varchar`,
  role_routine_grants: `grantor grantee specific_catalog specific_schema specific_name routine_catalog routine_schema
    routine_name privilege_type:varchar is_grantable:varchar`,
  role_udt_grants: "grantor grantee udt_catalog udt_schema udt_name privilege_type:varchar is_grantable:varchar",
  role_usage_grants: `grantor grantee object_catalog object_schema object_name object_type:varchar
    privilege_type:varchar is_grantable:varchar`,
  routine_column_usage: `specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name
    table_catalog table_schema table_name column_name`,
  routine_privileges: `grantor grantee specific_catalog specific_schema specific_name routine_catalog routine_schema
    routine_name privilege_type:varchar is_grantable:varchar`,
  routine_routine_usage: "specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name",
  routine_sequence_usage: `specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name
    sequence_catalog sequence_schema sequence_name`,
  routine_table_usage: `specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name
    table_catalog table_schema table_name`,
  sequences: `sequence_catalog sequence_schema sequence_name data_type:varchar numeric_precision:int4
    numeric_precision_radix:int4 numeric_scale:int4 start_value:varchar minimum_value:varchar maximum_value:varchar
    increment:varchar cycle_option:varchar`,
  transforms: `udt_catalog udt_schema udt_name specific_catalog specific_schema specific_name group_name
    transform_type:varchar`,
  triggered_update_columns: `trigger_catalog trigger_schema trigger_name event_object_catalog event_object_schema
    event_object_table event_object_column`,
  triggers: `trigger_catalog trigger_schema trigger_name event_manipulation:varchar event_object_catalog
    event_object_schema event_object_table action_order:int4 action_condition:varchar action_statement:varchar
    action_orientation:varchar action_timing:varchar action_reference_old_table action_reference_new_table
    action_reference_old_row action_reference_new_row created:timestamptz`,
  udt_privileges: "grantor grantee udt_catalog udt_schema udt_name privilege_type:varchar is_grantable:varchar",
  usage_privileges: `grantor grantee object_catalog object_schema object_name object_type:varchar
    privilege_type:varchar is_grantable:varchar`,
  user_defined_types: `user_defined_type_catalog user_defined_type_schema user_defined_type_name
    user_defined_type_category:varchar is_instantiable:varchar is_final:varchar ordering_form:varchar
    ordering_category:varchar ordering_routine_catalog ordering_routine_schema ordering_routine_name
    reference_type:varchar data_type:varchar character_maximum_length:int4 character_octet_length:int4
    character_set_catalog character_set_schema character_set_name collation_catalog collation_schema collation_name
    numeric_precision:int4 numeric_precision_radix:int4 numeric_scale:int4 datetime_precision:int4
    interval_type:varchar interval_precision:int4 source_dtd_identifier ref_dtd_identifier`,
  user_mapping_options: `authorization_identifier foreign_server_catalog foreign_server_name option_name
    option_value:varchar`,
  user_mappings: "authorization_identifier foreign_server_catalog foreign_server_name",
  view_column_usage: "view_catalog view_schema view_name table_catalog table_schema table_name column_name",
  view_routine_usage: "table_catalog table_schema table_name specific_catalog specific_schema specific_name",
};

export const emptyStandardViews: readonly SystemRelation[] = Object.entries(VIEWS).map(([name, columns]) => ({
  name,
  columns,
}));
